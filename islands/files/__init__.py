"""Order lists, settings files and run folders."""
