"""The flexible curve: this project's extension of the paper's model."""
