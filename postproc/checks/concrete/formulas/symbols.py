"""The inputs of the concrete formulas, and the steps that are geometry alone.

A section is seen from the face that is being checked. A moment that stretches that face is positive, as is tension.
A shell is a strip one metre wide.
"""

from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet

rule_set = ConcreteRuleSet()
rule_set.declare(
    """
    N | N | axial force, positive in tension
    M | N m | moment about the centroid, positive where it stretches this face
    Q | N | shear force
    h | m | depth
    b | m | width of the web
    bc | m | width of the flange at the other face
    hc | m | thickness of that flange, or 0
    bt | m | width of the flange at this face
    ht | m | thickness of that flange, or 0
    cg | m | from the other face to the centroid
    F | m2 | area of the concrete
    As | m2 | bars at this face
    a | m | from this face to their centres
    Ap | m2 | plate, or flange of a core, at this face
    ap | m | from this face in to its centre
    As2 | m2 | bars at the other face
    a2 | m | from that face to their centres
    Ap2 | m2 | plate, or flange of a core, at the other face
    ap2 | m | from that face in to its centre
    y_s | m | from the centroid to the outermost steel at this face
    d | m | diameter of the bars
    tp | m | thickness of the plate on this face
    Asw | m2 | links across the width, in one plane
    s | m | spacing of the links
    Rb | Pa | compressive strength of the concrete, with its service factors
    Rbt | Pa | tensile strength of the concrete, with its service factors
    Rb_0 | Pa | compressive strength of the concrete, as tabled
    Rbt_0 | Pa | tensile strength of the concrete, as tabled
    Rbt2 | Pa | tensile strength of the concrete for cracking
    g_b | | product of the other service factors on compression, under repeated load
    g_bt | | product of the other service factors on tension, under repeated load
    Rs | Pa | strength of the bars, with its service factor
    Rp | Pa | strength of the plates or the core, with its service factor
    Rsw | Pa | strength of the links, with its service factor
    Rs_0 | Pa | strength of the bars, or of the plate if that is less, for endurance
    Rsw_0 | Pa | strength of the links, as tabled
    Es | Pa | modulus of the bars
    xi_R | | limit on the depth of the compression zone, as a share of h0
    saturated | | 1 if the concrete is saturated with water
    plain | | 1 for plain bars
    repeated | | 1 in a case of repeated load
    x | m | depth of the stress block at failure, from equilibrium at this eccentricity
    C | N | force in the compressed steel at failure; none while x is under twice a_c
    k_o | | share of the compressed flange's overhang that counts
    sigma_el | Pa | stress in the outermost steel, from the cracked elastic section under N and M
    sigma_z | Pa | what bending about the other axis adds to it
    sigma_l | Pa | that stress under the lasting loads
    sigma_min | Pa | the least of that stress over the wave's phases
    through | | 1 if the cracked section has no compression zone
    sigma_b | Pa | greatest compression in the concrete, from the cracked elastic section
    sigma_b_min | Pa | the least of that compression over the wave's phases
    rho_Q | | least shear over the wave's phases, as a share of this one
    F_red | m2 | area of the uncracked section, with its steel turned to concrete
    W_red | m3 | its modulus at this face
    e_red | m | from the concrete's centroid towards this face, to its own
    sigma_o | Pa | edge stress from bending about the other axis
    z_e | m | lever arm of the uncracked section, J/S
    tau_T | Pa | elastic shear stress of torsion
    N_1 | N | greatest axial force in any direction
    N_2 | N | least axial force in any direction
    tau_w | Pa | shear stress in the plane of the wall
    T_c | N | strength of one connector
    s_c | m | spacing of the connectors, each way
    F_c | m2 | bearing area of a rigid connector
    T | N | strength of the steel at this face | Rs * As + Rp * Ap
    h0 | m | effective depth | h - ((Rs * As * a + Rp * Ap * ap) / T if T > 0 else a)
    T2 | N | strength of the steel at the other face | Rs * As2 + Rp * Ap2
    a_c | m | from the other face to its steel | (Rs * As2 * a2 + Rp * Ap2 * ap2) / T2 if T2 > 0 else a2
    M_s | N m | moment about the steel at this face | M + N * (cg - h0)
    M_2 | N m | moment about the steel at the other face | M + N * (cg - a_c)
    tie | | 1 for tension that acts between the two layers of steel | 1 if N > 0 and M_s < 0 else 0
    sigma_N | Pa | uncracked stress from the axial force | N / F_red
    sigma_M | Pa | uncracked stress at this face from bending | (M - N * e_red) / W_red + sigma_o
    tau | Pa | greatest elastic shear stress | Q / (b * z_e) + tau_T
    """
)
