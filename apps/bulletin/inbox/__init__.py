"""Each user's inbox and alerts."""
