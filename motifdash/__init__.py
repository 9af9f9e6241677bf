"""Food-web stability, reactivity and motifs."""
