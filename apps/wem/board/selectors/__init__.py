"""What the dashboard, the files and the websocket read from the other parts."""
