// The browsable list of endpoints. A signed-in visitor's trial requests go with their session.
import { byId } from "./dom.js";

const panel = byId("endpoints");

function withCsrfToken(request) {
  request.headers["X-CSRFToken"] = panel.dataset.csrf;
  return request;
}

window.SwaggerUIBundle({
  domNode: panel,
  url: panel.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  docExpansion: "none",
  filter: true,
  requestInterceptor: withCsrfToken,
  tagsSorter: "alpha",
  validatorUrl: null,
});
