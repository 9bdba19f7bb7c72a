"""The dispatch engine: a `DispatchInput` in, a `DispatchResult` out, and no Django."""
