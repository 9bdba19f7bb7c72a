from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from apps.core.api.authentication import token_of
from apps.core.security import scopes


class PolicyPermission(BasePermission):
    """Applies the policy that a view states with `apps.core.access.allow`, and denies if it states none.

    A token must also have the scope that the request needs.
    """

    def has_permission(self, request: Request, view: object) -> bool:
        policy = getattr(view, "policy", None)
        if policy is None or not policy(request.user):
            return False
        token, needed = token_of(request), scopes.needed_for(request.method or "", request.path_info, view)
        if token and not scopes.cover(token.scopes, needed):
            wanted = f'a token with the scope "{needed}"' if needed else "an unrestricted token"
            raise PermissionDenied(f"This needs {wanted}. Yours has: {', '.join(token.scopes)}.")
        return True
