"""Uploading a cell in any of its formats."""

import streamlit as st

from cellfront.errors import InputError
from cellfront.files.reading import read_files
from cellfront.model.instance import Instance


def upload_cell() -> Instance | None:
    """Show the uploader, and return the cell once its files read cleanly."""
    uploads = st.file_uploader("Cell files", accept_multiple_files=True)
    if not uploads:
        return None
    try:
        reading = read_files({upload.name: upload.getvalue() for upload in uploads})
    except InputError as error:
        st.error("The files cannot be read yet.")
        st.text(str(error))
        return None
    for note in reading.notes:
        st.text(note)
    return reading.instance
