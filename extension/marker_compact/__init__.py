"""The application: files, units, words and processes. Its public face is the `marker-compact` command."""
