/** Posts JSON as the signed-in user. Gives the status, the reply's body, and its errors (none on success). */
export async function post(url, content) {
  const token = document.querySelector("meta[name=csrf-token]").content;
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  try {
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(content) });
    const body = response.status === 204 ? {} : await response.json();
    return { status: response.status, body, errors: response.ok ? [] : body.errors };
  } catch {
    const detail = "The market did not answer. What you entered is still here; try again.";
    return { status: 0, body: {}, errors: [{ source: "", detail, clause: "" }] };
  }
}
