function mpc = two_lines
% A town at the end of two lines, whose voltage collapses if one is lost. docs/voltage.md works it out.
mpc.version = '2';
mpc.baseMVA = 100;

%  bus type  Pd  Qd  Gs  Bs area Vm  Va  kV zone Vmax Vmin
mpc.bus = [
    1   3    0   0   0   0   1   1   0  230  1  1.05 0.95;
    2   1  200  50   0   0   1   1   0  230  1  1.05 0.95;
];

%  bus  Pg  Qg Qmax Qmin  Vg mBase on Pmax Pmin
mpc.gen = [
    1  200   0  200 -200   1  100   1  400   0;
];

% from  to  r   x   b rateA rateB rateC tap shift on angmin angmax
mpc.branch = [
    1   2   0  0.2  0   0    0     0    0    0    1  -360   360;
    1   2   0  0.2  0   0    0     0    0    0    1  -360   360;
];

mpc.gencost = [
    2   0   0   2   20   0;
];
