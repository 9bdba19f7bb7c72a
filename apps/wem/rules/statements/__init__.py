"""Settlement (chapter 9). A positive amount is paid to the participant."""
