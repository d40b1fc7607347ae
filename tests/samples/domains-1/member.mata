@NFA-bits
%Alphabet-enum x Y
%Variables x Y
%Orders 1 2
%Domain "MONA DFA\x0anumber of variables: 2\x0avariables: 0 1\x0aorders: 2 2\x0astates: 3\x0ainitial: 0\x0abdd nodes: 4\x0afinal: -1 -1 1\x0abehaviour: 1 3 2\x0abdd:\x0a -1 0 0\x0a -1 1 0\x0a -1 2 0\x0a 0 1 2\x0aend\x0a"
%Initial q0
%Final q2
q0 \true q1
q1 !x q1
q1 x & Y q2
q2 \true q2
