<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 64 nodes of one core each, as fast as this machine's, on a switch without a limit of its own.
     A message crosses two links, and so takes 1 microsecond. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node" suffix="" radical="0-63" speed="1Gf" bw="100Gbps" lat="500ns"/>
</platform>
