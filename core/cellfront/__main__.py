from cellfront.cli import main

main()
