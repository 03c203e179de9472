function mpc = cable
mpc.version = '2';
mpc.baseMVA = 1;
mpc.bus = [
  1 3 0 0   0 0 1 1 0 10 1 1.1 0.9;
  2 1 2 0.1 0 0 1 1 0 10 1 1.1 0.9;
];
mpc.gen = [1 0 0 10 -10 1 1 1 10 0];
mpc.branch = [1 2 0.01 0.01 0.2 1.5 0 0 0 0 1 -360 360];
