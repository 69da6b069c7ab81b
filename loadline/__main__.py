from loadline.launcher import main

main()
