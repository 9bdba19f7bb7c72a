from rest_framework.permissions import BasePermission
from rest_framework.request import Request


class PolicyPermission(BasePermission):
    """Applies the policy that a view states with `apps.core.access.allow`, and denies if it states none."""

    def has_permission(self, request: Request, view: object) -> bool:
        policy = getattr(view, "policy", None)
        return policy is not None and policy(request.user)
