from marker_compact.cli import main

main()
