"""Everything around the mathematics: files, the workspace, figures, the command line and the pages."""
