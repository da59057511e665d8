"""The pages. With the entry script, they are the only code that imports Streamlit."""
