// From a track, which stores changes, to the whole state of its run at one step.

const CAP = 0; // the facet at infinity, in a run with directions

const isHeld = (track, step) => track.hold !== undefined && step >= track.hold.step;
const hasStep = (track, step) => isHeld(track, step) || track.frames.some((frame) => frame.step === step);

// Each member gets a role: plus, zero, minus or new at a cut, and otherwise plain.
function stateAt(track, step) {
  if (!hasStep(track, step)) return { track, members: new Map(), isLeftOut: true, edges: [], removed: [] };
  const members = new Map();
  let frame;
  for (frame of track.frames) {
    for (const id of frame.drop) members.delete(id);
    for (const [id, member] of Object.entries(frame.put)) members.set(+id, { id: +id, name: id, ...member });
    for (const [id, facets] of Object.entries(frame.lists)) members.get(+id).facets = facets;
    if (frame.step === step && !isHeld(track, step)) break;
  }
  const { cut, total, added } = frame;
  for (const member of members.values()) {
    member.role = cut ? "plus" : "plain";
    member.artificial = !member.direction && member.facets?.includes(CAP) === true;
    member.slack = cut?.slacks[member.id];
  }
  const roles = cut ? { zero: cut.zero, minus: cut.minus, new: cut.new } : { new: added ?? [] };
  for (const [role, ids] of Object.entries(roles)) {
    for (const id of ids) if (members.has(id)) members.get(id).role = role;
  }
  const listed = [...members.values()].filter((member) => member.facets);
  const kept = cut?.empty ? [] : listed.filter((member) => member.role !== "minus");
  return {
    track,
    members,
    cut,
    total,
    kept,
    remark: isHeld(track, step) ? track.hold.text : "",
    // A part of the lists says nothing about edges.
    edges: total ? [] : edgesOf(kept),
    removed: cut && !total ? removedEdges(listed, members, cut) : [],
  };
}

function membersByFacet(members, skipped) {
  const lists = new Map();
  for (const member of members) {
    for (const facet of member.facets) {
      if (facet !== skipped) (lists.get(facet) ?? lists.set(facet, []).get(facet)).push(member);
    }
  }
  return lists;
}

// The method's own test: two members span an edge if no third lies on all the facets that they share.
function edgesOf(members, skipped) {
  if (members.length === 2) return [members];
  const onFacet = membersByFacet(members, skipped);
  const edges = [];
  for (const member of members) {
    const shared = new Map();
    member.facets.forEach((facet, place) => {
      const bit = 1n << BigInt(place);
      for (const other of onFacet.get(facet) ?? []) shared.set(other, (shared.get(other) ?? 0n) | bit);
    });
    shared.delete(member);
    const onlyWith = new Map();
    for (const [other, mask] of shared) onlyWith.set(mask, onlyWith.has(mask) ? null : other);
    const largest = []; // a set of facets is a larger number than any of its subsets
    for (const mask of [...onlyWith.keys()].sort((a, b) => (a < b ? 1 : -1))) {
      if (largest.some((larger) => (larger & mask) === mask)) continue;
      largest.push(mask);
      if (onlyWith.get(mask)?.id > member.id) edges.push([member, onlyWith.get(mask)]);
    }
  }
  return edges;
}

// What the cut takes away: the outer part of each edge that it crosses, and the edges wholly outside.
function removedEdges(listed, members, cut) {
  const old = edgesOf(
    listed.filter((member) => member.role !== "new"),
    cut.facet,
  );
  const outside = old.filter((ends) => {
    const roles = ends.map((end) => end.role);
    return roles.includes("minus") && !roles.includes("plus");
  });
  return [...outside, ...cut.crossed.map(([, minus, made]) => [members.get(made), members.get(minus)])];
}
