"""What each command does, without its flags: read, ask, answer, publish."""
