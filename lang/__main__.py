from lang.cli.main import main

main()
