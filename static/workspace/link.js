// An input that is another measurement's result. The server makes the link; the editor only holds it.

import { getJSON, setText } from "./dom.js";

export function showLink({ parts, slots, notes }, { link }) {
  parts.link.hidden = !link;
  const { title = "Another measurement's result", url, detail = "", change = "", update } = notes.link ?? {};
  setText(slots.upstream, title);
  if (url) slots.upstream.href = url;
  else slots.upstream.removeAttribute("href");
  setText(slots.brings, detail);
  setText(slots.change, change);
  parts.relink.hidden = !change;
  parts.relink.lastElementChild.hidden = !update;
}

/** For every input at once: two versions of one reference must not count as one. */
export function takeLinkUpdates(draft, views) {
  draft.edit(() => {
    for (const input of draft.budget.inputs) {
      const fresh = views.get(input._id).notes.link?.update;
      if (fresh && fresh.chain[0].id === input.link?.chain?.[0]?.id && fresh.result === input.link.result) input.link = fresh;
    }
  });
}

export const results = (draft, id, url) => ({
  title: "Which result is it?",
  hint: "Words in a measurement's title, or a symbol",
  none: "None of your other finished measurements matches.",
  url,
  describe: ({ detail }) => detail,
  async choose(candidate) {
    const { link, replaces, errors } = await getJSON(candidate.url);
    if (errors) return errors[0].message;
    draft.edit(() => {
      const { item } = draft.find(id);
      for (const key of replaces) delete item[key];
      Object.assign(item, { link, _auto: false }, link.unit && !item.unit && { unit: link.unit });
    });
  },
});
