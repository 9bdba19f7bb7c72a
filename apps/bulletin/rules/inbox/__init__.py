"""What an alert watches for, and when it fires."""
