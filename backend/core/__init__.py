"""What the apps share: labels, columns, errors, middleware and admin bases."""
