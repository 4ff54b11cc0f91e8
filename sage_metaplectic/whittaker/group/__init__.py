"""The cover of GL_r over F_q((t)), as a group."""
