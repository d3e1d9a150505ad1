function mpc = grid
% The tutorial's network, as a planner might have it: a power flow case without outage data.
% It is the Roy Billinton Test System (IEEE Trans. Power Systems 4(3), 1989).
mpc.version = '2';
mpc.baseMVA = 100;

mpc.bus = [
% bus_i  type  Pd  Qd  Gs  Bs  area  Vm  Va  baseKV  zone  Vmax  Vmin
      1     3   0   0   0   0     1   1   0     230     1  1.05  0.97;
      2     2  20   4   0   0     1   1   0     230     1  1.05  0.97;
      3     1  85  17   0   0     1   1   0     230     1  1.05  0.97;
      4     1  40   8   0   0     1   1   0     230     1  1.05  0.97;
      5     1  20   4   0   0     1   1   0     230     1  1.05  0.97;
      6     1  20   4   0   0     1   1   0     230     1  1.05  0.97;
];

mpc.gen = [
% bus  Pg  Qg  Qmax  Qmin    Vg  mBase  status  Pmax  Pmin
    1   0   0    17   -15  1.05    100       1    40     0;
    1   0   0    17   -15  1.05    100       1    40     0;
    1   0   0     7     0  1.05    100       1    10     0;
    1   0   0    12    -7  1.05    100       1    20     0;
    2   0   0     5     0  1.05    100       1     5     0;
    2   0   0     5     0  1.05    100       1     5     0;
    2   0   0    17   -15  1.05    100       1    40     0;
    2   0   0    12    -7  1.05    100       1    20     0;
    2   0   0    12    -7  1.05    100       1    20     0;
    2   0   0    12    -7  1.05    100       1    20     0;
    2   0   0    12    -7  1.05    100       1    20     0;
];

mpc.branch = [
% fbus  tbus       r     x       b  rateA  rateB  rateC  ratio  angle  status  angmin  angmax
     1     3  0.0342  0.18  0.0212     85      0      0      0      0       1    -360     360;
     2     4   0.114   0.6  0.0704     71      0      0      0      0       1    -360     360;
     1     2  0.0912  0.48  0.0564     71      0      0      0      0       1    -360     360;
     3     4  0.0228  0.12  0.0142     71      0      0      0      0       1    -360     360;
     3     5  0.0228  0.12  0.0142     71      0      0      0      0       1    -360     360;
     1     3  0.0342  0.18  0.0212     85      0      0      0      0       1    -360     360;
     2     4   0.114   0.6  0.0704     71      0      0      0      0       1    -360     360;
     4     5  0.0228  0.12  0.0142     71      0      0      0      0       1    -360     360;
     5     6  0.0228  0.12  0.0142     71      0      0      0      0       1    -360     360;
];
