"""Other solvers. Each module's `fronts` yields its front so far, whenever that improves."""
