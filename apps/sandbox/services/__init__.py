"""Writes: creating the demo, and supplying each interval with what the world would."""

from apps.sandbox.services.demo import create_demo, is_empty
from apps.sandbox.services.sign_ins import SignIn, demo_sign_ins, ensure_operator

__all__ = ["SignIn", "create_demo", "demo_sign_ins", "ensure_operator", "is_empty"]
