"""The ASGI application: Django for HTTP, Channels for websockets."""

import os
import warnings

import django
from channels.routing import ProtocolTypeRouter
from django.conf import settings

from nemweb.runtime.handler import Handler
from nemweb.runtime.request_size import RequestSizeLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "nemweb.settings")
# WhiteNoise reads files synchronously, which Django notes on every static file.
warnings.filterwarnings("ignore", message="StreamingHttpResponse must consume synchronous iterators")

django.setup(set_prefix=False)
pages = Handler()

from nemweb.sockets import sockets  # noqa: E402  (it imports models, so Django must be set up first)

application = ProtocolTypeRouter({"http": RequestSizeLimit(pages, settings.MAX_REQUEST_BYTES), "websocket": sockets})
