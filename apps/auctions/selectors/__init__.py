"""Who may take part, what is on sale, who holds it, and what it has paid."""
