from fdhcg.cli.main import main

main()
