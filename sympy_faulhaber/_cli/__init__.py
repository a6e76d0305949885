"""The command, and the reader of claim files. Text is parsed here, and never evaluated."""
