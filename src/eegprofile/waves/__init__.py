"""Wave-by-wave methods."""
