"""What the files in workflow/rules are written with. Nothing here changes a file while parsing."""
