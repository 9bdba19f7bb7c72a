"""A second operator's approval of grave acts.

To put an act under a switch, register its service, and call `require` just before the write that matters:

    @gate.act("stem.suspend", title="Suspend the STEM for {day}")
    def suspend(day: date, reason: str, *, at: datetime, by: User | None) -> None:
        ...  # its checks
        gate.require(Kind.SUSPENSION)
        ...  # its writes

With the switch off, or in a rehearsal, it runs as usual. Otherwise it is rehearsed and stored as a request, and
`AwaitsApproval` is raised. Approval calls it again, with the same arguments and the requester as `by`.

- The service runs in one transaction. Its arguments need type hints that msgspec can read; a model is kept by its key.
- The effect shown is the notices that it would issue, unless `effect=` turns its result into lines.
- Decorate its page with `doors.page`, and its API method with `doors.endpoint` (202, with `doors.AWAITED` as schema).
- A job calls it with `by=None` and suppresses `AwaitsApproval`. Two operators must then approve.
- The service's module must be imported by the app's routes, and its name must never change.
"""
