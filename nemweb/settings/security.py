"""Who is let in, and what browsers are told."""

import os
import secrets

from nemweb.settings.folders import DATA_DIR

# The first command that needs the database saves the key (apps.core.storage).
SECRET_KEY_FILE = DATA_DIR / "secret-key"
_saved_key = SECRET_KEY_FILE.read_text() if SECRET_KEY_FILE.is_file() else ""
SECRET_KEY = os.environ.get("NEMWEB_SECRET_KEY") or _saved_key or secrets.token_urlsafe(50)
SECRET_KEY_FALLBACKS = os.environ.get("NEMWEB_OLD_SECRET_KEYS", "").split()
DEBUG = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly writes styles into the page
        "img-src": ["'self'", "data:", "blob:"],  # QR codes, and charts saved as pictures
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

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
