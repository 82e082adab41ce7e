"""Results to tables, figures and sentences. No statistics."""
