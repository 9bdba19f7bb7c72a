"""The arithmetic of compensation: who is owed what, which claims stand, and who pays."""
