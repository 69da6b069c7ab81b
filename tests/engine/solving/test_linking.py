from numba import njit

from engine.solving.compiling import inner


@inner
def twice(number):
    return 2 * number


@inner
def steps_to(step, number):
    count = 0
    while step(count) < number:
        count += 1
    return count


def test_python_and_kernels_get_the_same_answer_and_constants_share_one_compilation():
    kernel = njit(lambda number: twice(3) + twice(4) + twice(number))
    assert kernel(5) == kernel.py_func(5) == 24
    assert len(twice.compiled.signatures) == 1


def test_a_kernel_that_passes_a_function_on_holds_no_address_that_would_keep_it_out_of_the_cache():
    kernel = njit(lambda number: steps_to(twice, number))
    assert kernel(9) == 5
    assert not kernel.overloads[kernel.signatures[0]].library.has_dynamic_globals
