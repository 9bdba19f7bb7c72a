"""Deals faults to a distributed market while it trades, and checks that nothing is lost or done twice."""
