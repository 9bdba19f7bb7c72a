"""Settings. With no environment variables the market runs embedded: one process, SQLite, no broker."""

from nemweb.settings.address import *  # noqa: F403
from nemweb.settings.api import *  # noqa: F403
from nemweb.settings.backends import *  # noqa: F403
from nemweb.settings.folders import *  # noqa: F403
from nemweb.settings.installed import *  # noqa: F403
from nemweb.settings.logs import *  # noqa: F403
from nemweb.settings.mail import *  # noqa: F403
from nemweb.settings.queues import *  # noqa: F403
from nemweb.settings.retention import *  # noqa: F403
from nemweb.settings.security import *  # noqa: F403
from nemweb.settings.site import *  # noqa: F403
from nemweb.settings.sockets import *  # noqa: F403
