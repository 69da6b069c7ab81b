from engine.model.names import natural


def test_numbers_sort_by_their_size_and_before_the_letters_of_a_longer_word():
    names = ["", "2", "10", "A", "A2", "A2-9", "A2-10", "A2b", "A10", "A007", "A 1", "AB", "a1"]
    assert sorted({*names}, key=natural) == names
