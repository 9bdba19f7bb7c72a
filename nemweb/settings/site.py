"""How pages are made and served."""

from importlib.resources import files

from nemweb.settings.folders import ASSET_DIR

MIDDLEWARE = [
    "apps.core.security.edge.EdgeMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "apps.core.caching.CompressionMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.operations.health.logs.RequestLogMiddleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "apps.core.security.sessions.SignedInMiddleware",
    "apps.core.caching.CachingMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.core.access.AccessMiddleware",
    "apps.core.screening.ScreeningMiddleware",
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

LANGUAGE_CODE = "en-au"
USE_I18N = False
USE_TZ = True
TIME_ZONE = "Etc/GMT-10"  # market time: UTC+10, whatever the sign in the zone's name suggests

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True

MAX_REQUEST_BYTES = 64 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20  # JSON and form fields; files may fill the rest of a request
