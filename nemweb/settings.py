"""Settings. With no environment variables the market runs embedded: one process, SQLite, no broker."""

import os
import secrets
from importlib.resources import files
from pathlib import Path

from nemweb import __version__

# A wheel holds templates and static files inside the package; a checkout holds them beside it.
PACKAGE_DIR = Path(__file__).resolve().parent
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = Path(os.environ.get("NEMWEB_DATA_DIR") or "nemweb-data").expanduser().resolve()

# The first command that needs the database saves the key (apps.core.storage).
SECRET_KEY_FILE = DATA_DIR / "secret-key"
SECRET_KEY = SECRET_KEY_FILE.read_text() if SECRET_KEY_FILE.is_file() else secrets.token_urlsafe(50)
DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_filters",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "apps.core",
    "apps.network",
    "apps.registration",
    "apps.bidding",
    "apps.forecasting",
    "apps.dispatch",
    "apps.dispatch.intervention",
    "apps.dispatch.predispatch",
    "apps.dispatch.pricing",
    "apps.pasa",
    "apps.metering",
    "apps.settlements.amounts",
    "apps.settlements.billing",
    "apps.settlements.charges",
    "apps.settlements.contributions",
    "apps.settlements.disputes",
    "apps.settlements.ledger",
    "apps.settlements.payments",
    "apps.settlements.reallocations",
    "apps.prudentials.credit",
    "apps.prudentials.defaults",
    "apps.prudentials.exposure",
    "apps.interventions.compensation",
    "apps.interventions.directions",
    "apps.interventions.prices",
    "apps.interventions.reserves",
    "apps.interventions.restrictions",
    "apps.interventions.support",
    "apps.auctions",
    "apps.bulletin",
    "apps.bulletin.bids",
    "apps.bulletin.congestion",
    "apps.bulletin.documents",
    "apps.bulletin.history",
    "apps.bulletin.inbox",
    "apps.bulletin.monitoring",
    "apps.bulletin.reports",
    "apps.operations",
    "apps.operations.archives",
    "apps.sandbox",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "apps.core.caching.CompressionMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.core.caching.CachingMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.core.access.AccessMiddleware",
]
ROOT_URLCONF = "nemweb.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "nemweb.navigation.layout",
            ],
            "builtins": ["django.templatetags.static", "apps.core.templatetags.market"],
        },
    }
]

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "market.sqlite3",
        "OPTIONS": {
            # A deferred transaction that reads and then writes fails at once if another wrote meanwhile.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "core.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "dashboard"

LANGUAGE_CODE = "en-au"
USE_I18N = False
USE_TZ = True
TIME_ZONE = "Etc/GMT-10"  # market time: UTC+10, whatever the sign in the zone's name suggests

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True

MAX_REQUEST_BYTES = 64 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20  # JSON and form fields; files may fill the rest of a request

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.core.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["apps.core.api.permissions.PolicyPermission"],
    "DEFAULT_PARSER_CLASSES": ["apps.core.api.parsers.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer", "apps.core.api.renderers.CSVRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "apps.core.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": "3000/min"},
    "EXCEPTION_HANDLER": "apps.core.api.errors.error_response",
    "COERCE_DECIMAL_TO_STRING": False,
    "NUM_PROXIES": 0,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
FILTERS_EMPTY_CHOICE_LABEL = "Any"
SPECTACULAR_SETTINGS = {
    "TITLE": "nemweb",
    "DESCRIPTION": "A wholesale electricity market under Australia's National Electricity Rules.",
    "VERSION": __version__,
    "COMPONENT_SPLIT_REQUEST": True,
    "DEFAULT_GENERATOR_CLASS": "apps.core.api.schema.Generator",
}

CHANNEL_LAYERS = {"default": {"BACKEND": "nemweb.runtime.channel_layer.EmbeddedChannelLayer"}}

CELERY_BROKER_URL = "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.02}  # the default adds up to a second to each task
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    "imports": {
        "task": "apps.operations.archives.tasks.run_next_import",
        "schedule": 0.5,
        "options": {"queue": "imports"},
    },
    "dispatch": {
        "task": "apps.operations.tasks.dispatch_due_intervals",
        "schedule": 0.2,
        "options": {"queue": "dispatch"},
    },
    **{
        queue: {
            "task": "apps.operations.tasks.run_due_work",
            "args": [queue],
            "schedule": 0.5,
            "options": {"queue": queue},
        }
        for queue in ("forecasts", "assessments", "studies", "publishing", "messages", "billing")
    },
}
# Each queue has a worker, and its solver is cut off after this many seconds.
WORKER_QUEUES = {
    "dispatch": 60,
    "forecasts": 240,
    "assessments": 1800,
    "studies": 1800,
    "publishing": 240,
    "messages": 240,
    "billing": 1800,
    "imports": 60,
}
STUDY_TIMEOUT_SECONDS = 20

# With no mail server, each email is saved as a file in the data folder.
EMAIL_HOST = os.environ.get("EMAIL_HOST", "")
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_HOST else 'filebased'}.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_PORT = int(os.environ.get("EMAIL_PORT") or 587)
EMAIL_HOST_USER = os.environ.get("EMAIL_HOST_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("EMAIL_HOST_PASSWORD", "")
EMAIL_USE_TLS = os.environ.get("EMAIL_USE_TLS", "true").lower() != "false"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("EMAIL_FROM") or "nemweb@localhost"
SITE_URL = os.environ.get("NEMWEB_SITE_URL", "").rstrip("/")  # makes the links in emails whole

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}},
}
