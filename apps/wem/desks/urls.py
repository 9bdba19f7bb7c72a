from django.urls import path

from apps.wem.desks.editor.views import EDITORS, edit
from apps.wem.desks.operating.views import console
from apps.wem.desks.trading.views import desk

urlpatterns = [
    path("wem/desk/", desk, name="wem-desk"),
    *(path(f"wem/desk/edit/{editor.name}/", edit, {"editor": editor}, name=editor.route) for editor in EDITORS),
    path("operations/wem/", console, name="wem-console"),
]
