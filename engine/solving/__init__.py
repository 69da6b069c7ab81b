"""What every search shares: its budget, its progress, its outcome and the solver adapter."""
