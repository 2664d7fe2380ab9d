"""Any algorithm, bundled or a user's own, under jspga's clock. See docs/algorithms.md."""
