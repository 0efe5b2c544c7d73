"""Access to pages by role.

Every page needs a login, unless its view is marked `login_not_required`.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _

from accounts.models import Department, Role, User

ViewT = TypeVar("ViewT", bound=Callable[..., HttpResponseBase])


class Request(HttpRequest):
    """A view behind the login receives this request, which has a user and the department."""

    user: User
    department: Department


def require_role(user: User, *roles: Role) -> None:
    if not user.has_role(*roles):
        names = (str(User._meta.get_field(f"is_{role}").verbose_name) for role in roles)  # type: ignore[union-attr]
        raise PermissionDenied(_("This needs the role: %(roles)s.") % {"roles": " / ".join(names)})


def role_required(*roles: Role) -> Callable[[ViewT], ViewT]:
    def decorate(view: ViewT) -> ViewT:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require_role(request.user, *roles)
            return view(request, *args, **kwargs)

        return cast(ViewT, guarded)

    return decorate


def base_url(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
