from apps.core.retention import BOUNDED, FOR_GOOD

RETENTION = {"approvals.ApprovalRequest": FOR_GOOD, "approvals.Switch": BOUNDED}
