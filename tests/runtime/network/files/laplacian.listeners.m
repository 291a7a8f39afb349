% L_B, with agent 1 as the leader
LB = [ 1     0     0    0
      -0.5   2.75 -2   -1/4;  % agent 2
       0,   -1.5, ...
       1.5,  0
       0     0    -1    1 ];
