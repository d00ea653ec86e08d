"""Writers only translate a Drawing. Each imports its library, so import a writer only to use it."""
