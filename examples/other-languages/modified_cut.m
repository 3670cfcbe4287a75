function P = modified_cut(P, a, b)
% Cuts P by a*x <= b, as in the modified method of Kaya and Ulus, for cuts that keep every direction.
% P.incidence(i, k) says whether entry i of [P.vertices; P.rays] lies on row k.
% One bug is planted here. To find it:  exactdd stress modified_cut.m --orthant --well-conditioned
  count = size(P.vertices, 1);
  entries = [P.vertices; P.rays];
  is_vertex = (1:size(entries, 1))' <= count;
  slack = b * is_vertex - entries * a';
  on = abs(slack) <= 1e-9;
  inside = slack > 0 & ~on;
  outside = slack < 0 & ~on;

  found = zeros(0, numel(a));
  found_on = false(0, size(P.incidence, 2));
  for i = find(outside)'
    for j = find(inside)'
      shared = P.incidence(i, :) & P.incidence(j, :);
      if sum(all(P.incidence(:, shared), 2)) == 2  % no third entry shares these rows: an edge
        way = entries(j, :) - is_vertex(j) * entries(i, :);
        found(end + 1, :) = entries(i, :) + slack(i) / (way * a') * way;
        found_on(end + 1, :) = shared;
      end
    end
  end

  kept = is_vertex & ~outside;
  P.vertices = [entries(kept, :); found];
  P.incidence = [P.incidence(kept, :), on(kept);
                 found_on, true(size(found, 1), 1);
                 P.incidence(~is_vertex, :), false(size(P.rays, 1), 1)];
end
