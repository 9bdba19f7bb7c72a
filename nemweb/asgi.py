"""The ASGI application: Django for HTTP, Channels for websockets."""

import os
import warnings

from channels.routing import ProtocolTypeRouter
from django.conf import settings
from django.core.asgi import get_asgi_application

from nemweb.runtime.request_size import RequestSizeLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "nemweb.settings")
# WhiteNoise reads files synchronously, which Django notes on every static file.
warnings.filterwarnings("ignore", message="StreamingHttpResponse must consume synchronous iterators")

pages = get_asgi_application()

from nemweb.sockets import sockets  # noqa: E402  (it imports models, so Django must be set up first)

application = ProtocolTypeRouter({"http": RequestSizeLimit(pages, settings.MAX_REQUEST_BYTES), "websocket": sockets})
