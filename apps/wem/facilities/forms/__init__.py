"""The forms of the pages. Each field is named as the service names it in a refusal."""
