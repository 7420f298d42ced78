"""Stands between a page and its server, to bring about what a busy browser does by chance."""

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class SlowLink:
    def __init__(self, page):
        self.repeats, self._holding, self._request, self._held = 0, False, None, []
        page.route_web_socket("**/_stcore/stream*", self._connect)

    def repeat_next_request_late(self):
        """The server answers it in full and gets it again, before the page hears anything."""
        self._holding = True

    def _connect(self, page_end):
        self._page_end, self._server_end = page_end, page_end.connect_to_server()
        page_end.on_message(self._from_page)
        self._server_end.on_message(self._from_server)

    def _from_page(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script") and self._holding:
            self._request = frame
        self._server_end.send(frame)

    def _from_server(self, frame):
        self._held.append(frame)
        if self._request:
            message = ForwardMsg.FromString(frame)
            ended = message.HasField("script_finished")
            if not ended or message.script_finished != ForwardMsg.FINISHED_SUCCESSFULLY:
                return
            self._server_end.send(self._request)
            self.repeats, self._holding, self._request = self.repeats + 1, False, None
        while self._held:
            self._page_end.send(self._held.pop(0))
