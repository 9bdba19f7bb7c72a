"""What the editor of submissions is told."""
