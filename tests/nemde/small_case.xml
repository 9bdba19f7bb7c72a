<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up case. tests/nemde/test_reader.py works out its answer. -->
<NEMSPDCaseFile>
  <NemSpdInputs>
    <Case Intervention="False" VoLL="10000" MPF="-1000" FastStartThreshold="0.005" CapacityPrice="4000000"/>
    <RegionCollection>
      <Region RegionID="NORTH">
        <RegionInitialConditionCollection>
          <RegionInitialCondition InitialConditionID="InitialDemand" Value="200"/>
          <RegionInitialCondition InitialConditionID="ADE" Value="2"/>
        </RegionInitialConditionCollection>
      </Region>
      <Region RegionID="SOUTH">
        <RegionInitialConditionCollection>
          <RegionInitialCondition InitialConditionID="InitialDemand" Value="300"/>
          <RegionInitialCondition InitialConditionID="ADE" Value="0"/>
        </RegionInitialConditionCollection>
      </Region>
    </RegionCollection>
    <TraderCollection>
      <Trader TraderID="COAL" TraderType="GENERATOR">
        <TraderInitialConditionCollection>
          <TraderInitialCondition InitialConditionID="InitialMW" Value="250"/>
          <TraderInitialCondition InitialConditionID="AGCStatus" Value="1"/>
          <TraderInitialCondition InitialConditionID="HMW" Value="480"/>
          <TraderInitialCondition InitialConditionID="SCADARampUpRate" Value="1200"/>
        </TraderInitialConditionCollection>
        <TradePriceStructureCollection>
          <TradePriceStructure>
            <TradeTypePriceStructureCollection>
              <TradeTypePriceStructure TradeType="ENOF" PriceBand1="20" PriceBand2="21" PriceBand3="22" PriceBand4="23" PriceBand5="24" PriceBand6="25" PriceBand7="26" PriceBand8="27" PriceBand9="28" PriceBand10="29"/>
              <TradeTypePriceStructure TradeType="R6SE" PriceBand1="3" PriceBand2="4" PriceBand3="5" PriceBand4="6" PriceBand5="7" PriceBand6="8" PriceBand7="9" PriceBand8="10" PriceBand9="11" PriceBand10="12"/>
            </TradeTypePriceStructureCollection>
          </TradePriceStructure>
        </TradePriceStructureCollection>
      </Trader>
      <Trader TraderID="GAS" TraderType="GENERATOR" FastStart="1" MinLoadingMW="10" CurrentMode="4" CurrentModeTime="2" T1="5" T2="4" T3="3" T4="2">
        <TraderInitialConditionCollection>
          <TraderInitialCondition InitialConditionID="InitialMW" Value="150"/>
        </TraderInitialConditionCollection>
        <TradePriceStructureCollection>
          <TradePriceStructure>
            <TradeTypePriceStructureCollection>
              <TradeTypePriceStructure TradeType="ENOF" PriceBand1="80.5" PriceBand2="81.5" PriceBand3="82.5" PriceBand4="83.5" PriceBand5="84.5" PriceBand6="85.5" PriceBand7="86.5" PriceBand8="87.5" PriceBand9="88.5" PriceBand10="89.5"/>
            </TradeTypePriceStructureCollection>
          </TradePriceStructure>
        </TradePriceStructureCollection>
      </Trader>
      <Trader TraderID="WIND" TraderType="GENERATOR" SemiDispatch="1">
        <TraderInitialConditionCollection>
          <TraderInitialCondition InitialConditionID="InitialMW" Value="40"/>
        </TraderInitialConditionCollection>
        <TradePriceStructureCollection>
          <TradePriceStructure>
            <TradeTypePriceStructureCollection>
              <TradeTypePriceStructure TradeType="ENOF" PriceBand1="-30" PriceBand2="-29" PriceBand3="-28" PriceBand4="-27" PriceBand5="-26" PriceBand6="-25" PriceBand7="-24" PriceBand8="-23" PriceBand9="-22" PriceBand10="-21"/>
            </TradeTypePriceStructureCollection>
          </TradePriceStructure>
        </TradePriceStructureCollection>
      </Trader>
      <Trader TraderID="PUMP" TraderType="LOAD">
        <TraderInitialConditionCollection>
          <TraderInitialCondition InitialConditionID="InitialMW" Value="30"/>
        </TraderInitialConditionCollection>
        <TradePriceStructureCollection>
          <TradePriceStructure>
            <TradeTypePriceStructureCollection>
              <TradeTypePriceStructure TradeType="LDOF" PriceBand1="50" PriceBand2="51" PriceBand3="52" PriceBand4="53" PriceBand5="54" PriceBand6="55" PriceBand7="56" PriceBand8="57" PriceBand9="58" PriceBand10="59"/>
            </TradeTypePriceStructureCollection>
          </TradePriceStructure>
        </TradePriceStructureCollection>
      </Trader>
    </TraderCollection>
    <InterconnectorCollection>
      <Interconnector InterconnectorID="LINE">
        <InterconnectorInitialConditionCollection>
          <InterconnectorInitialCondition InitialConditionID="InitialMW" Value="50"/>
        </InterconnectorInitialConditionCollection>
        <LossModelCollection>
          <LossModel LossLowerLimit="201" LossShare="1">
            <SegmentCollection>
              <Segment Limit="0" Factor="-0.1"/>
              <Segment Limit="201" Factor="0.1"/>
            </SegmentCollection>
          </LossModel>
        </LossModelCollection>
      </Interconnector>
      <Interconnector InterconnectorID="CABLE">
        <InterconnectorInitialConditionCollection>
          <InterconnectorInitialCondition InitialConditionID="InitialMW" Value="10"/>
        </InterconnectorInitialConditionCollection>
        <LossModelCollection>
          <LossModel LossLowerLimit="201" LossShare="1">
            <SegmentCollection>
              <Segment Limit="0" Factor="0"/>
              <Segment Limit="201" Factor="0"/>
            </SegmentCollection>
          </LossModel>
        </LossModelCollection>
        <MNSPPriceStructureCollection>
          <MNSPRegionPriceStructure RegionID="SOUTH" PriceBand1="1" PriceBand2="2" PriceBand3="3" PriceBand4="4" PriceBand5="5" PriceBand6="6" PriceBand7="7" PriceBand8="8" PriceBand9="9" PriceBand10="10"/>
        </MNSPPriceStructureCollection>
      </Interconnector>
    </InterconnectorCollection>
    <GenericConstraintCollection>
      <GenericConstraint ConstraintID="THERMAL" Type="LE" ViolationPrice="300000" RHS="999">
        <LHSFactorCollection>
          <InterconnectorFactor Factor="1" InterconnectorID="LINE"/>
          <TraderFactor Factor="0.5" TradeType="ENOF" TraderID="WIND"/>
        </LHSFactorCollection>
        <RHSTermCollection>
          <RHSTerm TermID="1" Multiplier="120" SpdID="Constant" SpdType="C"/>
        </RHSTermCollection>
      </GenericConstraint>
      <GenericConstraint ConstraintID="RESERVE" Type="GE" ViolationPrice="80000" RHS="15">
        <LHSFactorCollection>
          <RegionFactor Factor="1" TradeType="R6SE" RegionID="NORTH"/>
        </LHSFactorCollection>
      </GenericConstraint>
    </GenericConstraintCollection>
    <PeriodCollection>
      <Period PeriodID="2020-03-04T10:05:00+10:00">
        <RegionPeriodCollection>
          <RegionPeriod RegionID="NORTH" DF="3"/>
          <RegionPeriod RegionID="SOUTH" DF="-9"/>
        </RegionPeriodCollection>
        <TraderPeriodCollection>
          <TraderPeriod TraderID="COAL" RegionID="NORTH">
            <TradeCollection>
              <Trade TradeType="ENOF" RampUpRate="6000" RampDnRate="6000" MaxAvail="500" BandAvail1="500" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
              <Trade TradeType="R6SE" MaxAvail="50" EnablementMin="100" LowBreakpoint="110" HighBreakpoint="450" EnablementMax="500" BandAvail1="50" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
            </TradeCollection>
          </TraderPeriod>
          <TraderPeriod TraderID="GAS" RegionID="SOUTH">
            <TradeCollection>
              <Trade TradeType="ENOF" RampUpRate="6000" RampDnRate="6000" MaxAvail="300" BandAvail1="300" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
            </TradeCollection>
          </TraderPeriod>
          <TraderPeriod TraderID="WIND" RegionID="SOUTH" UIGF="40">
            <TradeCollection>
              <Trade TradeType="ENOF" RampUpRate="6000" RampDnRate="6000" MaxAvail="0" BandAvail1="100" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
            </TradeCollection>
          </TraderPeriod>
          <TraderPeriod TraderID="PUMP" RegionID="NORTH">
            <TradeCollection>
              <Trade TradeType="LDOF" RampUpRate="6000" RampDnRate="6000" MaxAvail="25" BandAvail1="30" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
            </TradeCollection>
          </TraderPeriod>
        </TraderPeriodCollection>
        <InterconnectorPeriodCollection>
          <InterconnectorPeriod InterconnectorID="LINE" MNSP="0" FromRegion="NORTH" ToRegion="SOUTH" LowerLimit="150" UpperLimit="200"/>
          <InterconnectorPeriod InterconnectorID="CABLE" MNSP="1" FromRegion="NORTH" ToRegion="SOUTH" LowerLimit="200" UpperLimit="200" ToRegionLFImport="0.9">
            <MNSPOfferCollection>
              <MNSPOffer RegionID="SOUTH" MaxAvail="20" RampUpRate="6000" RampDnRate="6000" BandAvail1="50" BandAvail2="0" BandAvail3="0" BandAvail4="0" BandAvail5="0" BandAvail6="0" BandAvail7="0" BandAvail8="0" BandAvail9="0" BandAvail10="0"/>
            </MNSPOfferCollection>
          </InterconnectorPeriod>
        </InterconnectorPeriodCollection>
        <GenericConstraintPeriodCollection>
          <GenericConstraintPeriod ConstraintID="THERMAL" Intervention="0"/>
          <GenericConstraintPeriod ConstraintID="RESERVE" Intervention="0"/>
        </GenericConstraintPeriodCollection>
      </Period>
    </PeriodCollection>
  </NemSpdInputs>
  <NemSpdOutputs>
    <RegionSolution RegionID="NORTH" EnergyPrice="20.25" R6Price="3"/>
    <InterconnectorSolution InterconnectorID="LINE" Flow="100" Losses="10"/>
    <TraderSolution TraderID="COAL" EnergyTarget="325"/>
    <TraderSolution TraderID="GAS" EnergyTarget="130"/>
    <ConstraintSolution ConstraintID="THERMAL" RHS="120"/>
  </NemSpdOutputs>
</NEMSPDCaseFile>
