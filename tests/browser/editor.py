"""The editor as a user finds their way in it: by labels and roles."""

from playwright.sync_api import expect

from projects.services import measurements


class Editor:
    def __init__(self, page, measurement=None):
        self.page, self.measurement = page, measurement
        self.panel = page.get_by_role("complementary", name="Result")
        self.dialog = page.get_by_role("dialog")

    def row(self, name):
        return self.page.get_by_role("group", name=name, exact=True)

    def field(self, row, label):
        row = self.row(row) if isinstance(row, str) else row
        return row.get_by_label(label, exact=True).locator("visible=true").first

    def formula(self, index=0):
        return (
            self.page.get_by_label("Formula", exact=True)
            .locator("visible=true")
            .and_(self.page.locator("input"))
            .nth(index)
        )

    def act(self, row, action):
        self.row(row).get_by_label("Actions for this").first.click()
        self.row(row).get_by_role("button", name=action).click()

    def add_source(self, symbol, origin):
        """Afterwards the focus is in the new source's size."""
        row = self.row(f"Input {symbol}")
        row.get_by_text("Add a source").click()
        row.get_by_role("button", name=origin).click()
        return row.locator(".source").last

    def paste(self, text):
        self.dialog.get_by_label("Type the numbers").fill(text)

    def use_numbers(self):
        self.dialog.get_by_role("button", name="Use these numbers").click()

    def symbols(self):
        return self.page.get_by_label("Symbol", exact=True).evaluate_all(
            "fields => fields.map(field => field.value)"
        )

    def shows(self, text):
        """The panel has this text, for what is typed now."""
        expect(self.panel).to_contain_text(text)
        self.is_saved()
        expect(self.panel.get_by_text("Out of date")).to_be_hidden()

    def is_saved(self):
        expect(self.panel.get_by_role("status")).to_have_text("Saved")

    def stored(self):
        self.is_saved()
        return measurements.document_of(self.measurement)
