from marker_compact.cli import main

main(prog_name="marker-compact")
