"""Series and lengths from files as people save them."""
