"""Food webs and the landscapes they live on."""
