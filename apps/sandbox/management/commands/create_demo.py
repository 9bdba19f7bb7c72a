from typing import Any

from apps.core import wall_clock
from apps.core.commands import MarketCommand
from apps.operations.tasks import between_turns
from apps.sandbox import services


class Command(MarketCommand):
    help = "Fills an empty database with the demo sandbox for workers to run, and shows its sign-ins."

    def run(self, **options: Any) -> None:
        if not services.demo_sign_ins():
            with between_turns():
                services.create_demo(wall_clock.now())
        sign_ins = services.demo_sign_ins()
        lines = [f"  {entry.username:<10} {entry.password}  {entry.description}" for entry in sign_ins]
        self.report("\n".join(["Sign in as:", *lines]), sign_ins)
