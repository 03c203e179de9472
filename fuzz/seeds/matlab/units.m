function mpc = units
%{
Loads in kW, lines in ohms.
%}
mpc.baseMVA = 50/5;
mpc.bus = [1 3 0 0 0 0 1 1 0 11 1 1.1 .9
           2 1 4e2 -20 0 0 1 1 0 11 1 1.1 0.9];
mpc.gen = [1, 0, 0, Inf, -Inf, 1, 1, 1];
mpc.branch = [1 2 0.5 sqrt(2) zeros(1, 6) ...
  1];
mpc.bus_name = {'grid'; 'Bob''s'};
[PQ, PV, ~, NONE, BUS_I] = idx_bus;
define_constants;
mpc.bus(:, PD:QD) = mpc.bus(:, [PD QD]) ./ 10^3;
k = find(mpc.bus(:, PD)' > 0 & ~false);
mpc.branch(end + 1, :) = mpc.branch(1, 1:1:end) .* ones(size(k));
mpc.branch(end, :) = [];
mpc.bus(k, VMAX) = max(mpc.bus(:, VMAX)) + mod(sum([1 -1]), 2);
